//! The commands that draw files and describe them: arguments in, library calls out.

pub mod adapters;
pub mod bench;
pub mod diff;
pub mod info;
pub mod manual;
pub mod plot;
pub mod render;
pub mod verify;
