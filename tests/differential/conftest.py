from xcsp_solver.jit import INTERPRETED

collect_ignore_glob = ["test_*.py"] if INTERPRETED else []  # the instances are too large for plain Python
