"""An algebraic proof as a person would write it. Text, LaTeX and the terminal print the same lines."""
