//! The commands that show an algorithm's working.

mod graph_paper;
pub mod matrix;
mod table;
pub mod trace;
