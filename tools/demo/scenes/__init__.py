"""A file per scene. Each has TITLE, ORDER (its place in the demo), SANDBOX (arguments of Sandbox) and play(stage).

SANDBOX_KIND, if present, is a subclass to make in place of Sandbox.
"""
