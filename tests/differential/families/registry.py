KINDS = []  # each as often as its weight
RARE_KINDS = []  # which bring many variables of their own


def kind(weight=1, is_rare=False):
    """Marks a function from a `Draw` to a `Constraint`. Draws that the planted solution fails are thrown away."""

    def register(make):
        (RARE_KINDS if is_rare else KINDS).extend([make] * weight)
        return make

    return register
