"""Pages for what staff keep on file: accounts, meters, allocations and the other inputs."""
