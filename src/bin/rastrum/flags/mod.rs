//! The flags that several commands share, and the parsers of their values.

pub mod backend;
pub mod data;
pub mod fonts;
pub mod inspection;
pub mod limits;
pub mod scene;
pub mod values;
