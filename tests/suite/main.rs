//! The tests of the product as users meet it. They are one binary, which links once.

mod random;
