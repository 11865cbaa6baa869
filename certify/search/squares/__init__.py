"""Sum-of-squares hierarchies, as the methods use them: which levels to try, and how to run one."""
