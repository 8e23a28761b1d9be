//! Makes, from the list of functions, all that goes through every one of them.

use crate::language::Help;

macro_rules! functions {
    (built_in { $($function:ident,)* } devices { $($module:ident: $device:ident,)* }) => {
        $(pub mod $function;)*
        $(pub mod $module;)*

        use hilltop_map::directory::Directory;

        use self::device::{Device, Site};
        use crate::{
            hardware::Registers,
            language::{Command, Help, Parsed, Refusal, Right, Words},
            out::Out,
            time::Instant,
        };

        const HELPS: &[Help] = &[$($function::HELP,)* $($module::HELP,)*];
        /// Each command's form, and what it does.
        pub static HELP: [(&str, &str); 0 $(+ $function::HELP.len())* $(+ $module::HELP.len())*] =
            list::joined(HELPS);

        #[inline(always)]
        pub fn parse_command<'a>(verb: &[u8], words: &mut Words<'a>) -> Parsed<Command<'a>> {
            $(if let Some(command) = $function::parse(verb, words)? {
                return Ok(Some(command));
            })*
            Ok(None)
        }

        #[inline(never)]
        pub fn right(command: &Command) -> Right {
            None$(.or_else(|| $function::right(command)))*.unwrap_or(Right::Serial)
        }

        /// A command for one of the devices.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct Request(Whose);

        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        enum Whose {
            $($device($module::Request),)*
        }

        impl Request {
            #[inline(never)]
            pub(crate) fn parse(verb: &[u8], words: &mut Words) -> Parsed<Request> {
                $(if let Some(request) = $module::parse(verb, words)? {
                    return Ok(Some(Request(Whose::$device(request))));
                })*
                Ok(None)
            }

            pub(crate) fn right(&self) -> Right {
                match &self.0 {
                    $(Whose::$device(request) => $module::right(request),)*
                }
            }

            pub(crate) fn lists(self) -> bool {
                match self.0 {
                    $(Whose::$device(request) => $module::$device::lists(request),)*
                }
            }
        }

        /// Every device, fitted or not.
        pub struct Devices<'a> {
            $(pub $module: $module::$device<'a>,)*
            due: Due,
        }

        /// When each is next to be polled.
        #[derive(Default)]
        struct Due {
            $($module: Instant,)*
        }

        impl<'a> Devices<'a> {
            #[inline(always)]
            pub fn new(directory: &Directory<'a>) -> Self {
                Devices { $($module: Device::new(directory),)* due: Due::default() }
            }

            pub fn obey(&mut self, request: Request, site: &mut Site<impl Registers>) -> Result<(), Refusal> {
                match request.0 {
                    $(Whose::$device(request) => {
                        self.due.$module = site.now;
                        self.$module.obey(request, site)
                    })*
                }
            }

            pub fn list(&self, request: Request, registers: &impl Registers, place: usize, out: &mut dyn Out) -> bool {
                match request.0 {
                    $(Whose::$device(_) => self.$module.list(registers, place, out),)*
                }
            }

            pub fn answer(&self, request: Request, out: &mut dyn Out) {
                match request.0 {
                    $(Whose::$device(request) => self.$module.answer(request, out),)*
                }
            }

            #[inline]
            pub fn is_due(&self, now: Instant) -> bool {
                false $(|| now.reached(self.due.$module))*
            }

            #[inline]
            pub fn poll(&mut self, site: &mut Site<impl Registers>) {
                $(if site.now.reached(self.due.$module) {
                    self.due.$module = site.now + self.$module.poll(site);
                })*
            }

            pub fn status(&self, out: &mut dyn Out) {
                $(self.$module.status(out);)*
            }
        }
    };
}
pub(super) use functions;

/// The rows of all these tables, of which there are `N`.
pub const fn joined<const N: usize>(tables: &[Help]) -> [(&'static str, &'static str); N] {
    let (mut rows, mut table, mut filled) = ([("", ""); N], 0, 0);
    while table < tables.len() {
        let (_, rest) = rows.split_at_mut(filled);
        rest.split_at_mut(tables[table].len()).0.copy_from_slice(tables[table]);
        filled += tables[table].len();
        table += 1;
    }
    rows
}
