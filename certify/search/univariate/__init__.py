"""A decision procedure, with certificates, for problems in one variable."""
