"""What variants do to the main model: the names that they mention, take over and overrule."""
