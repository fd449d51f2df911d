"""The pages. Each has a `render(state)` function."""
