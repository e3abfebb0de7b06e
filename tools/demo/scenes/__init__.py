"""A file per scene. Each has TITLE, ORDER (its place in the demo), SANDBOX (arguments of Sandbox) and play(stage)."""
