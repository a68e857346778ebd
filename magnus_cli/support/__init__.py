"""What has no subject: workers and files, syntax, reports, and the painting of a scene."""
