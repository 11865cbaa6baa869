"""The engine that cuts the domain until a cheap relaxation suffices in each cell."""
