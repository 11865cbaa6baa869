"""Pictures of bounds, domains and densities. They need matplotlib, and prove nothing."""
