"""The compiled first step of decoding: from a chromosome to timed, collision-free routes."""
