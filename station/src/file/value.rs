//! One value with its place in the file: an item of a list, or text that is checked piece by piece.

use std::fmt::Display;
use std::ops::{Range, RangeInclusive};

use toml::Spanned;
use toml::de::DeValue;

use crate::Error;
use crate::error::Fault;
use crate::text::{Text, suggest};

/// The value of a key, or one item of it.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub(super) text: &'a Text,
    pub(super) key: &'a str,
    pub(super) value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Value<'a> {
    /// Text, with any spaces round it.
    pub fn string(&self) -> Result<&'a str, Error> {
        let wrong = || self.wrong_type("text", "put the value in straight quotes");
        self.value.get_ref().as_str().ok_or_else(wrong)
    }

    /// Whether it is `false`.
    pub fn is_false(&self) -> bool {
        self.value.get_ref().as_bool() == Some(false)
    }

    /// A whole number within `range`.
    pub fn integer<T>(&self, range: RangeInclusive<T>) -> Result<T, Error>
    where
        T: TryFrom<i64> + PartialOrd + Display,
    {
        let DeValue::Integer(number) = self.value.get_ref() else {
            return Err(self.wrong_type("a whole number", "write digits, without quotes"));
        };
        let number = i64::from_str_radix(number.as_str(), number.radix());
        self.within(number.ok().and_then(|number| T::try_from(number).ok()), range)
    }

    /// A number within `range`, whole or not.
    pub fn number(&self, range: RangeInclusive<f64>) -> Result<f64, Error> {
        let number = match self.value.get_ref() {
            DeValue::Float(number) => number.as_str().parse().ok(),
            DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix())
                .ok()
                .map(|number| number as f64),
            _ => return Err(self.wrong_type("a number", "write it without quotes or a unit")),
        };
        self.within(number, range)
    }

    /// The items of a list. `example` is a list that would do.
    pub fn items(&self, example: &str) -> Result<Vec<Value<'a>>, Error> {
        match self.value.get_ref() {
            DeValue::Array(items) => {
                Ok(items.iter().map(|value| Value { value, ..*self }).collect())
            }
            _ => Err(self.wrong_type("a list", &format!("write it like {example}"))),
        }
    }

    /// The items of a list, or else this alone.
    pub fn one_or_more(&self) -> Vec<Value<'a>> {
        self.items("").unwrap_or_else(|_| vec![*self])
    }

    /// One of some words, in either case.
    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T, Error> {
        let (word, names) =
            (self.string()?.trim(), Vec::from_iter(choices.iter().map(|&(name, _)| name)));
        let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
        let unknown =
            || self.error(format!("`{}` cannot be {word:?}", self.key), suggest(word, &names));
        found.map(|&(_, meaning)| meaning).ok_or_else(unknown)
    }

    /// An error at the whole value, for this fault.
    pub fn blame(&self, fault: Fault) -> Error {
        self.error(fault.cause, fault.remedy)
    }

    /// An error at the whole value.
    pub fn error(&self, cause: impl Display, remedy: impl Display) -> Error {
        self.text.error(self.value.span(), cause, remedy)
    }

    /// An error at the bytes `part` of its [`string`](Self::string).
    pub fn error_at(&self, part: Range<usize>, fault: Fault) -> Error {
        let span = self.place_of(part).unwrap_or(self.value.span());
        self.text.error(span, fault.cause, fault.remedy)
    }

    /// An escape moves what follows it, so the part is sought with ever less of what leads to it.
    fn place_of(&self, part: Range<usize>) -> Option<Range<usize>> {
        let string = self.value.get_ref().as_str()?;
        let start = self.value.span().start + 1;
        let written = self.text.as_str().get(start..self.value.span().end)?;
        let line = string.get(..part.start)?.rfind('\n').map_or(0, |newline| newline + 1);
        [0, line, part.start].into_iter().find_map(|from| {
            let found = start + written.find(string.get(from..part.end)?)?;
            Some(found + part.start - from..found + part.end - from)
        })
    }

    fn within<T: PartialOrd + Display>(
        &self,
        number: Option<T>,
        range: RangeInclusive<T>,
    ) -> Result<T, Error> {
        number.filter(|number| range.contains(number)).ok_or_else(|| {
            let written = &self.text.as_str()[self.value.span()];
            self.error(
                format!("{written} is out of range for `{}`", self.key),
                format!("use a number from {} to {}", range.start(), range.end()),
            )
        })
    }

    fn wrong_type(&self, wanted: &str, remedy: &str) -> Error {
        self.error(format!("`{}` must be {wanted}", self.key), remedy)
    }
}
