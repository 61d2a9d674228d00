"""Simplify Wuthrich's element of order 5 in a Tate-Shafarevich group."""

from sage_arith_min import examples


def describe(model):
    print(model)
    print(f"discriminant {model.discriminant().factor()}")
    print(f"level {model.level(2)} at 2, size {model.size()}\n")


original = examples.wuthrich()
small, g = original.simplify(transformation=True)
describe(original)
print("simplifies to\n")
describe(small)
print(g)
print(f"\ng * original == small: {g * original == small}")
print(f"Jacobian: {small.jacobian().minimal_model()}")
