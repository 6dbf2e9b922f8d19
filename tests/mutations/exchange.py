"""Changes that let a fact promise too much, reach the wrong search, or pass for a proof."""

FACTS = "tests/portfolio/test_facts.py"
PROOFS = "tests/portfolio/test_proofs.py"
COMPILED = True  # some of those tests are too long for plain Python

MUTANTS = {
    ("portfolio/exchange.py", FACTS, ""): [
        ("if not search.can_take(facts.strength) or (facts :=", "if (facts :="),
        ("facts.on_used_variables(search.network)", "facts"),
        ("subsolver.weakest_taken = min(subsolver.weakest_taken, facts.strength)", "pass"),
        ("if search.network.breaks_symmetry:", "if False:"),
        ("Strength.EVERY_BETTER if has_cost_to_beat else Strength.EVERY_SOLUTION", "Strength.EVERY_SOLUTION"),
        ("self.shared.cost is not None or self.shared.passed_over is not None", "self.shared.cost is not None"),
        ("make_atom(objective.index, GE, least)", "make_atom(objective.index, GE, least + 1)"),
        ("TeamMessage(facts=Facts(strength,", "TeamMessage(facts=Facts(Strength.EVERY_SOLUTION,"),
        ("append(Facts(strength,", "append(Facts(Strength.EVERY_SOLUTION,"),
        ("if self.team and self.shared.doubtful_objective:", "if False:"),
    ],
    ("portfolio/exchange.py", FACTS, "stage"): [
        ("if subsolver.stage is self.pool.stage:\n            for", "if True:\n            for"),
        ("if atoms and subsolver.stage is self.pool.stage:", "if atoms:"),
        ("if (atoms or nogoods) and subsolver.stage.is_first:", "if atoms or nogoods:"),
        ("if facts.atoms and self.pool.stage.is_first:", "if facts.atoms:"),
        ("not search.has_given_up and subsolver.stage.is_first:", "not search.has_given_up:"),
        ("if self.team and subsolver.stage.is_first else []", "if self.team else []"),
    ],
    ("portfolio/scheduler.py", f"{FACTS} tests/portfolio/test_stages.py", "stage"): [
        ("self.shared.forget_facts()\n        self._presolve_at", "self._presolve_at"),
    ],
    ("portfolio/shared_state.py", f"{FACTS} {PROOFS}", ""): [
        ("GE, lows[risen])", "GE, lows[risen] + 1)"),
        ("LE, highs[fallen])", "LE, highs[fallen] - 1)"),
        ("bound if self.cost is None else min(bound, self.cost)", "bound"),
        ("self.bound is not None and cost < self.bound", "False"),
        ("if can_travel(network, atoms) and atoms", "if atoms"),
        ("np.minimum.at(lows, changed,", "np.maximum.at(lows, changed,"),
    ],
    ("search/networks.py", FACTS, ""): [("learning and problem is not self.learning_problem", "False")],
    ("search/btd/search.py", FACTS, "good"): [
        ("facts.strength < Strength.EVERY_SOLUTION and", "False and"),
        ("facts.strength < Strength.EVERY_SOLUTION and", "True and"),
        ("if status == loop.FALSE_GOOD:", "if False:"),
    ],
    ("search/mac/search.py", FACTS, "count"): [("self.takes = Strength.EVERY_SOLUTION", "pass")],
    ("search/lns/search.py", FACTS, ""): [("Strength.EVERY_SOLUTION, False", "Strength.EVERY_BETTER, False")],
    ("search/lns/search.py", PROOFS, ""): [("Strength.EVERY_SOLUTION, False", "Strength.EVERY_SOLUTION, True")],
    ("search/lns/search.py", "tests/search/lns/test_rounds.py", "paused"): [("nogoods = False", "nogoods = True")],
    ("search/warm_start/search.py", FACTS, ""): [("takes = Strength.EVERY_BETTER", "takes = Strength.SOME_BEST")],
    ("search/learning/driver.py", PROOFS, ""): [
        ("if self.exhausted:\n            yield", "if True:\n            yield")
    ],
    ("portfolio/scheduler.py", PROOFS, ""): [
        ("if self._holds_best_solution(subsolver, search):", "if False:"),
        ("bound > self.shared.cost and", "False and"),
    ],
    ("portfolio/subsolvers.py", PROOFS, ""): [("UnsoundNogood, ImpossibleState):", "UnsoundNogood):")],
    ("search/cube_and_conquer/search.py", "tests/search/cube_and_conquer/test_search.py", "not real_workers"): [
        ("elif message.plan != self.plan:", "elif False:"),
        ("self.closed == 1", "self.closed >= 0.5"),
        ("Cube([*path, atom], cube.weight / 2)", "Cube([*path, atom], cube.weight)"),
        ("path.append(negate(atom))", "path.append(atom)"),
    ],
    ("portfolio/parts.py", "tests/portfolio/test_parts.py", "not rulers"): [
        ("> self.objective.ceiling:", ">= self.objective.ceiling:"),
        ("elif not part.has_solution:", "elif True:"),
    ],
}
