//! A description-logic reasoner with arithmetic, over KRSS files.
//!
//! [`KnowledgeBase`] loads, asks and classifies. [`run`] does whatever the `ctl` command does, in this process.

#![warn(missing_docs)]

// Each of these imports only from those before it.
mod limits;
mod sets;

mod syntax;

mod owl;

mod kb;

mod model;

mod plan;

mod sat;

mod concrete;

mod saturation;
mod tableau;

mod services;

mod report;

mod cli;

mod api;

pub use api::{Class, Classification, Error, KnowledgeBase};
pub use cli::{Output, main, run};
pub use report::Reply;
