//! The tests of the product as users meet it. They are one binary, which links once.

mod cases;
mod choices;
mod faults;
mod files;
mod first_release;
mod formats;
mod jobs;
mod owl;
mod process;
mod random;
mod rivals;
mod transcripts;
