"""What a course teaches first. Each is written as a user would, with the public interface alone."""
