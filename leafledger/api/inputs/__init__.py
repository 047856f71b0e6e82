"""The routes that read and write inputs."""
