//! The names of the datatypes.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Datatype {
    Float,
    Double,
    DateTime,
    /// The values of `DateTime` that have a time zone.
    DateTimeStamp,
    AnyUri,
    HexBinary,
    Base64Binary,
    XmlLiteral,
    LangString,
}
