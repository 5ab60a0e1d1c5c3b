"""Arrays of members in; sets, keys, frames and linear forms out, in numpy. Knows no language."""
