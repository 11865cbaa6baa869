"""The results of `find`, in words and in LaTeX."""
