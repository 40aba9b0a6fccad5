//! The concrete-domain interface, and the domains on Z3.
