//! What is left to choose: the things that hold in some model, and the best model.

mod cores;
mod fewest;
mod optima;
mod path_values;
mod possible;
