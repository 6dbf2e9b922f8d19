"""Lazy clause generation (Ohrimenko, Stuckey and Codish 2009) on the propagators that MAC uses."""
