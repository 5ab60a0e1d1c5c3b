from tests.loading import in_scratch_folder  # noqa: F401
