"""Text exports: a general reader of tables, and the vendors' dialects that come before it."""
