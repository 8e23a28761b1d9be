//! Takes typed values from a TOML table, with errors that point at the place.
//!
//! Every getter gives `None` for a key that is absent, so the caller supplies the default.

use std::fmt::Display;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::value::Value;
use crate::Error;
use crate::error::Fault;
use crate::text::{Text, suggest};

/// A table that is known to hold no unknown key.
pub struct Table<'a> {
    text: &'a Text,
    /// None for a table that the file leaves out.
    entries: Option<&'a DeTable<'a>>,
    /// Its dotted name, which is empty at the top of the document.
    name: String,
    heading: Range<usize>,
    /// The keys that it may hold, or none if it may hold any.
    keys: &'a [&'a str],
}

impl<'a> Table<'a> {
    /// The top of a document, which may hold only `keys`.
    pub fn top(text: &'a Text, entries: &'a DeTable, keys: &'a [&str]) -> Result<Self, Error> {
        let top = Table { text, entries: Some(entries), name: String::new(), heading: 0..0, keys };
        top.refuse_unknown_keys()
    }

    /// The table under the heading `[key]`, which may hold only `keys`.
    pub fn table(&self, key: &str, keys: &'a [&str]) -> Result<Option<Self>, Error> {
        let heading = format!("[{}]", self.name_of(key));
        let child = |value| self.child(key, value, &heading, keys);
        self.entry(key).map(child).transpose()
    }

    /// Likewise, but a table that the file leaves out is there with no keys.
    pub fn table_or_empty(&self, key: &str, keys: &'a [&str]) -> Result<Self, Error> {
        let (text, name) = (self.text, self.name_of(key));
        let empty = Table { text, entries: None, name, heading: 0..0, keys };
        Ok(self.table(key, keys)?.unwrap_or(empty))
    }

    /// The table under the heading `[key]`, whose keys are the keeper's to choose.
    pub fn open_table(&self, key: &str) -> Result<Self, Error> {
        self.table_or_empty(key, &[])
    }

    /// An item of one of this table's lists, if it is itself a table. It may hold only `keys`.
    pub fn inline(&self, item: Value<'a>, keys: &'a [&str]) -> Result<Option<Self>, Error> {
        let child = |_| self.child(item.key, item.value, "", keys);
        item.value.get_ref().as_table().map(child).transpose()
    }

    /// The value of `key`, whatever its type.
    pub fn get(&self, key: &str) -> Option<Value<'a>> {
        debug_assert!(self.allows(key), "`{key}` is not a listed key");
        let (key, value) = self.entries?.get_key_value(key)?;
        Some(Value { text: self.text, key: key.get_ref(), value })
    }

    /// The place of every key, with its value, in the order written.
    pub fn entries(&self) -> Vec<(Range<usize>, Value<'a>)> {
        let all = self.entries.into_iter().flatten();
        let mut all: Vec<_> = all
            .map(|(key, value)| (key.span(), Value { text: self.text, key: key.get_ref(), value }))
            .collect();
        all.sort_by_key(|(place, _)| place.start);
        all
    }

    /// The tables under the headings `[[key]]`, which may hold only `keys`.
    pub fn tables(&self, key: &str, keys: &'a [&str]) -> Result<Vec<Self>, Error> {
        let heading = format!("[[{}]]", self.name_of(key));
        let child = |value| self.child(key, value, &heading, keys);
        match self.value(key) {
            None => Ok(Vec::new()),
            Some(DeValue::Array(values)) => values.iter().map(child).collect(),
            Some(_) => Err(self.needs_heading(key, &heading)),
        }
    }

    /// Text, without the spaces round it, as `parse` understands it.
    pub fn parsed<T>(
        &self,
        key: &str,
        parse: impl FnOnce(&str) -> Result<T, Fault>,
    ) -> Result<Option<T>, Error> {
        let Some(value) = self.get(key) else {
            return Ok(None);
        };
        let parsed = parse(value.string()?.trim());
        parsed.map(Some).map_err(|fault| value.blame(fault))
    }

    /// Refuses the first character of a text that is not `allowed`, and points at it.
    pub fn characters(
        &self,
        key: &str,
        allowed: impl Fn(char) -> bool,
        fault: impl FnOnce(char) -> Fault,
    ) -> Result<(), Error> {
        let text = self.value(key).and_then(DeValue::as_str).unwrap_or("");
        let Some(refused) = text.trim().chars().find(|&found| !allowed(found)) else {
            return Ok(());
        };
        let value = self.span(key);
        // A character that was written as an escape has no place of its own.
        let span = match self.text.as_str()[value.clone()].find(refused) {
            Some(offset) => value.start + offset..value.start + offset + refused.len_utf8(),
            None => value,
        };
        let fault = fault(refused);
        Err(self.text.error(span, fault.cause, fault.remedy))
    }

    /// One of some words, in either case.
    pub fn choice<T: Copy>(&self, key: &str, choices: &[(&str, T)]) -> Result<Option<T>, Error> {
        self.get(key).map(|value| value.choice(choices)).transpose()
    }

    /// A path, which starts from the folder of the file that gives it.
    pub fn path(&self, key: &str) -> Result<Option<PathBuf>, Error> {
        let folder = self.text.path().parent().unwrap_or(Path::new(""));
        self.parsed(key, |path| match path {
            "" => Err(Fault::new(format!("`{key}` is empty"), "name a file")),
            _ => Ok(folder.join(path.replace('\\', "/")).components().collect()),
        })
    }

    /// `true` or `false`.
    pub fn flag(&self, key: &str) -> Result<Option<bool>, Error> {
        let wrong = || self.wrong_type(key, "true or false", "write one of those, without quotes");
        let flag = |value: &DeValue| value.as_bool().ok_or_else(wrong);
        self.value(key).map(flag).transpose()
    }

    /// A whole number within `range`.
    pub fn integer<T>(&self, key: &str, range: RangeInclusive<T>) -> Result<Option<T>, Error>
    where
        T: TryFrom<i64> + PartialOrd + Display,
    {
        self.get(key).map(|value| value.integer(range)).transpose()
    }

    /// A number within `range`, whole or not.
    pub fn number(&self, key: &str, range: RangeInclusive<f64>) -> Result<Option<f64>, Error> {
        self.get(key).map(|value| value.number(range)).transpose()
    }

    /// Whether `key` is given.
    pub fn has(&self, key: &str) -> bool {
        self.value(key).is_some()
    }

    /// Where the value of `key` is, or failing that the table's heading.
    pub fn span(&self, key: &str) -> Range<usize> {
        self.entry(key).map_or(self.heading.clone(), Spanned::span)
    }

    /// An error at the value of `key`.
    pub fn error(&self, key: &str, cause: impl Display, remedy: impl Display) -> Error {
        self.text.error(self.span(key), cause, remedy)
    }

    /// The error for a required key that is absent. `example` is a value for it.
    pub fn missing(&self, key: &str, example: &str) -> Error {
        let remedy = format!("add a line such as {key} = {example:?}");
        self.error(key, format!("`{key}` is missing"), remedy)
    }

    fn value(&self, key: &str) -> Option<&'a DeValue<'a>> {
        self.get(key).map(|found| found.value.get_ref())
    }

    fn entry(&self, key: &str) -> Option<&'a Spanned<DeValue<'a>>> {
        self.entries?.get(key)
    }

    fn allows(&self, key: &str) -> bool {
        self.keys.is_empty() || self.keys.contains(&key)
    }

    fn name_of(&self, key: &str) -> String {
        if self.name.is_empty() { key.to_owned() } else { format!("{}.{key}", self.name) }
    }

    fn child(
        &self,
        key: &str,
        value: &'a Spanned<DeValue<'a>>,
        heading: &str,
        keys: &'a [&str],
    ) -> Result<Self, Error> {
        let entries = value.get_ref().as_table();
        let child = Table {
            text: self.text,
            entries: Some(entries.ok_or_else(|| self.needs_heading(key, heading))?),
            name: self.name_of(key),
            heading: value.span(),
            keys,
        };
        child.refuse_unknown_keys()
    }

    fn refuse_unknown_keys(self) -> Result<Self, Error> {
        let unknown = self.entries().into_iter().find(|(_, value)| !self.allows(value.key));
        let Some((place, Value { key, .. })) = unknown else {
            return Ok(self);
        };
        let cause = format!("unknown key `{}`", key.escape_debug());
        Err(self.text.error(place, cause, suggest(key, self.keys)))
    }

    fn wrong_type(&self, key: &str, wanted: &str, remedy: &str) -> Error {
        self.error(key, format!("`{key}` must be {wanted}"), remedy)
    }

    fn needs_heading(&self, key: &str, heading: &str) -> Error {
        let remedy = format!("write {heading} on a line of its own, with its settings below it");
        self.wrong_type(key, &format!("a {heading} heading"), &remedy)
    }
}
