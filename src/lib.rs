//! A description-logic reasoner with arithmetic, over KRSS files.

mod limits;

mod syntax;

mod kb;

mod model;

mod concrete;

mod saturation;
mod tableau;

mod services;

mod cli;
mod report;
