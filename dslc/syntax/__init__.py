"""Text to a tree with spans. The only importer of lark."""
