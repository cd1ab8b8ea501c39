//! Finds a key that a config may not have. serde would refuse it too, but tells which it was only in a sentence.

use serde::de::value::Error;
use serde::de::{self, Deserialize, Deserializer, Visitor};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// A key that its table does not take, and those that it does.
pub(crate) struct Unknown {
    pub(crate) key: Spanned<String>,
    pub(crate) known: &'static [&'static str],
}

/// The first key in these tables that the struct `T` has no field for.
pub(crate) fn unknown<'a, T: Deserialize<'a>>(tables: &[&DeTable]) -> Option<Unknown> {
    let mut known = &[][..];
    // It always fails, once it has the names.
    let _ = T::deserialize(FieldNames(&mut known));
    let strays = tables.iter().flat_map(|table| table.keys()).filter(|key| !known.contains(&&**key.get_ref()));
    let first = strays.min_by_key(|key| key.span().start)?;
    Some(Unknown { key: Spanned::new(first.span(), first.get_ref().to_string()), known })
}

/// The tables in a value: itself, or those of a list.
pub(crate) fn tables_in<'a, 'i>(value: &'a Spanned<DeValue<'i>>) -> Vec<&'a DeTable<'i>> {
    match value.get_ref() {
        DeValue::Table(table) => vec![table],
        DeValue::Array(list) => list.iter().filter_map(|entry| entry.get_ref().as_table()).collect(),
        _ => Vec::new(),
    }
}

/// Notes the fields that a struct asks for.
struct FieldNames<'a>(&'a mut &'static [&'static str]);

impl<'de> Deserializer<'de> for FieldNames<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
        Err(de::Error::custom("it has no values"))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        *self.0 = fields;
        self.deserialize_any(visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct newtype_struct
        seq tuple tuple_struct map enum identifier ignored_any
    }
}
