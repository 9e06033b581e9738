//! The `streamcode` command.

fn main() {}
