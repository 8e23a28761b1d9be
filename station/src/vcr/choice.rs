//! Chooses a key for each command, from a file that may hold several devices' remotes.
//!
//! One key leads: the keeper's, or else the likeliest play key. The rest must be its own device's.

use std::cmp::Reverse;
use std::fmt::Write;

use hilltop_map::infrared::Command;

use super::names::{Device, Name};
use crate::error::Fault;
use crate::lirc::{self, Address, Key, Remote};
use crate::text::did_you_mean;

/// Only a recorder has these, so they say which device is meant.
pub const TRANSPORT: [Command; 4] =
    [Command::Play, Command::Stop, Command::Record, Command::Rewind];
/// The most names that a message lists.
const LISTED: usize = 80;

/// A key, and what the file says of it.
pub struct Found<'a> {
    pub remote: &'a Remote<'a>,
    pub key: &'a Key<'a>,
    /// Its name, and the one that it had before LIRC's database renamed it.
    names: [Name; 2],
    /// Its remote's place in the file.
    block: usize,
    address: Option<Address>,
}

impl Found<'_> {
    /// What its own names say.
    fn device(&self) -> Device {
        let mut said = self.names.iter().map(|name| name.device);
        said.find(|&device| device != Device::Unsaid).unwrap_or(Device::Unsaid)
    }

    /// What its names say, or else its remote's.
    fn owner(&self) -> Device {
        match self.device() {
            Device::Unsaid => Device::of_remote(self.remote.name),
            device => device,
        }
    }

    /// The database's renaming was done by pattern, so a name is surer if the old one agrees.
    fn rank(&self, command: Command) -> Option<(bool, usize)> {
        let [now, before] = self.names.each_ref().map(|name| name.rank(command));
        let doubted = before.is_none() && self.key.was.is_some();
        Some((doubted, now.or(before)?))
    }

    fn is_for_another_address_than(&self, other: &Found) -> bool {
        self.address.zip(other.address).is_some_and(|(own, other)| own != other)
    }

    fn sends_the_same_as(&self, other: &Found) -> bool {
        let around = |it: &Found| ["pre_data", "post_data"].map(|name| it.remote.value(name));
        self.key.values == other.key.values && around(self) == around(other)
    }
}

/// Every key of a file.
pub struct Keys<'a>(Vec<Found<'a>>);

impl<'a> Keys<'a> {
    pub fn new(remotes: &'a [Remote]) -> Self {
        let all = remotes.iter().enumerate().flat_map(|(block, remote)| {
            remote.keys.iter().map(move |key| Found {
                remote,
                key,
                names: [key.name, key.was.unwrap_or("")].map(Name::new),
                block,
                address: lirc::address(remote, key),
            })
        });
        Keys(all.collect())
    }

    /// The key that is likeliest to be the VCR's own.
    pub fn leader(&self) -> Option<&Found<'a>> {
        let mut commands = TRANSPORT.into_iter().chain(Command::ALL);
        commands.find_map(|command| self.leaders(command).first().copied())
    }

    /// The keys that could lead for a command, the likeliest first.
    fn leaders(&self, command: Command) -> Vec<&Found<'a>> {
        let mut commands = vec![0u8; self.0.last().map_or(0, |last| last.block + 1)];
        for (found, command) in self.0.iter().flat_map(|it| Command::ALL.map(|to| (it, to))) {
            commands[found.block] |= u8::from(found.rank(command).is_some()) << command as u8;
        }
        let mut all: Vec<_> = self.0.iter().filter(|it| it.rank(command).is_some()).collect();
        // A lone key that was renamed from another device's may be all that a keeper's player has.
        all.retain(|found| found.names[0].device != Device::Other);
        all.sort_by_cached_key(|found| {
            (
                found.owner(),
                lirc::press(found.remote, found.key, false, 0).is_err(),
                commands[found.block] >> Command::Stop as u8 & 1 == 0,
                !found.address.is_some_and(Address::is_a_vcrs),
                Reverse(commands[found.block].count_ones()),
                found.rank(command),
            )
        });
        all
    }

    /// The key of `leader`'s device that goes by one of a command's usual names.
    pub fn usual(&self, command: Command, leader: &Found) -> Option<&Found<'a>> {
        let all =
            self.0.iter().filter(|it| it.rank(command).is_some() && self.go_together(leader, it));
        all.min_by_key(|found| {
            (distance(leader, found), found.rank(command), found.block != leader.block)
        })
        .or_else(|| {
            // Where play is drawn as a triangle, stop may be drawn as a square.
            let is_drawn = |found: &Found, symbol| found.names.iter().any(|name| name.is(symbol));
            let mut squares =
                self.0.iter().filter(|it| is_drawn(it, "#") && self.go_together(leader, it));
            squares.next().filter(|_| command == Command::Stop && is_drawn(leader, ">"))
        })
    }

    fn go_together(&self, leader: &Found, found: &Found) -> bool {
        let (device, elsewhere) = (found.device(), found.is_for_another_address_than(leader));
        if found.remote.name.eq_ignore_ascii_case(leader.remote.name) {
            return match (leader.device(), device) {
                (own, _) if own == device => true,
                // A television's remote often has a few keys for a VCR, and names only those.
                (_, Device::Unsaid) => !elsewhere,
                (Device::Unsaid, Device::Vcr(_)) => true,
                _ => false,
            };
        }
        // LIRC needs a remote for each address or length of code, so a device may have several.
        let plays =
            || self.0.iter().any(|it| it.block == found.block && it.rank(Command::Play).is_some());
        match found.owner() {
            Device::Other => false,
            owner @ Device::Vcr(_) if owner == leader.owner() && !plays() => true,
            _ => leader.address.is_some() && found.address == leader.address,
        }
    }

    /// The key that the keeper calls `wanted`: its name, after its remote's if that is needed, and
    /// before its code or its number, such as `#2`, if it shares that name.
    pub fn named(&self, wanted: &str, leader: Option<&Found>) -> Result<&Found<'a>, Fault> {
        let mut words: Vec<&str> = wanted.split_whitespace().collect();
        let is_which = |word: &mut &str| word.starts_with('#') || code(word).is_some();
        let which = if words.len() > 1 { words.pop_if(is_which) } else { None };
        let (name, owner) = (words.pop().unwrap_or(""), words.join(" "));
        let owned = || {
            self.0
                .iter()
                .filter(|it| owner.is_empty() || it.remote.name.eq_ignore_ascii_case(&owner))
        };
        if !owner.is_empty() && owned().next().is_none() {
            let remedy = format!("the file has {}", list(self.0.iter().map(|it| it.remote.name)));
            return Err(Fault::new(format!("there is no remote named `{owner}`"), remedy));
        }
        let matches = owned().filter(|found| found.key.name.eq_ignore_ascii_case(name));
        let nearness =
            |found: &&Found| leader.map(|it| (!self.go_together(it, found), distance(it, found)));
        let Some(nearest) = matches.min_by_key(nearness) else {
            let names = || owned().map(|found| found.key.name);
            let nearest =
                did_you_mean(&format!("KEY_{name}"), names()).or(did_you_mean(name, names()));
            let remedy = match nearest {
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None => format!("the file has {}", list(names())),
            };
            return Err(Fault::new(format!("the remote has no key named `{name}`"), remedy));
        };
        let Some(which) = which else { return Ok(nearest) };
        let is_meant = |(number, found): &(usize, &Found)| {
            which == format!("#{number}") || code(which).is_some_and(|it| found.key.values == [it])
        };
        (1..).zip(self.namesakes(nearest)).find(is_meant).map(|(_, found)| found).ok_or_else(|| {
            Fault::new(format!("no `{name}` is {which}"), format!("use {}", self.choices(nearest)))
        })
    }

    /// The keys with this one's name and its remote's, in the file's order.
    fn namesakes<'k>(
        &'k self,
        found: &Found<'a>,
    ) -> impl Iterator<Item = &'k Found<'a>> + use<'k, 'a> {
        let (remote, key) = (found.remote.name, found.key.name);
        self.0.iter().filter(move |it| {
            it.remote.name.eq_ignore_ascii_case(remote) && it.key.name.eq_ignore_ascii_case(key)
        })
    }

    /// How the keeper can name each of those.
    fn choices(&self, found: &Found<'a>) -> String {
        let each = self.namesakes(found).take(LISTED).map(|it| {
            let was = it.key.was.map_or(String::new(), |was| format!(" (once {was})"));
            format!("\"{}\"{was}", self.title(it))
        });
        each.collect::<Vec<_>>().join(" or ")
    }

    /// Words for [`named`](Self::named) that give this key and no other.
    pub fn title(&self, found: &Found<'a>) -> String {
        let mut title = format!("{} {}", found.remote.name, found.key.name).trim_start().to_owned();
        let all: Vec<_> = self.namesakes(found).collect();
        if all.iter().any(|it| !it.sends_the_same_as(found)) {
            let is_alone = all.iter().filter(|it| it.key.values == found.key.values).count() == 1;
            let place = all.iter().position(|it| std::ptr::eq(it.key, found.key)).unwrap_or(0);
            _ = match found.key.values[..] {
                [code] if is_alone && !found.key.raw => write!(title, " 0x{code:04X}"),
                _ => write!(title, " #{}", place + 1),
            };
        }
        title
    }

    /// How to name each code that has this key's name, if there are several and `wanted` does not say which.
    pub fn shared(&self, found: &Found<'a>, wanted: Option<&str>) -> Option<String> {
        let is_shared = self.namesakes(found).any(|it| !it.sends_the_same_as(found));
        let is_unsaid =
            wanted.is_none_or(|it| it.to_lowercase().ends_with(&found.key.name.to_lowercase()));
        (is_shared && is_unsaid).then(|| self.choices(found))
    }

    /// Why the key for a command may not be the one that is wanted. `wanted` is the keeper's name for it.
    pub fn doubt(
        &self,
        command: Command,
        found: &Found<'a>,
        leader: &Found,
        wanted: Option<&str>,
    ) -> Option<String> {
        let (name, title) = (command.name(), self.title(found));
        if let Some(choices) = self.shared(found, wanted) {
            return Some(format!(
                "the remote has more than one code named {}, and `{name}` sends \"{title}\". To \
                 choose, set `{name}` under [vcr.keys] to {choices}.",
                found.key.name,
            ));
        } else if wanted.is_some() {
            return None;
        } else if found.device() == Device::Unsaid && found.is_for_another_address_than(leader) {
            return Some(format!(
                "`{name}` sends \"{title}\", which has another device's address than {} has. Under \
                 [vcr.keys], write {name} = \"\" if it is a television's, or {name} = \"{title}\" to keep it.",
                leader.key.name
            ));
        }
        let leads = std::ptr::eq(found.key, leader.key);
        let is_a_vcrs = |it: &Found| matches!(it.owner(), Device::Vcr(_));
        let passed_over = |it: &&Found| {
            is_a_vcrs(it) && it.rank(command).is_some() && !it.sends_the_same_as(found)
        };
        if let Some(other) = self.0.iter().find(passed_over).filter(|_| !is_a_vcrs(found)) {
            return Some(format!(
                "`{name}` sends \"{title}\", though the file has a key that is named for a VCR. To choose, \
                 set `{name}` under [vcr.keys] to that or to \"{}\".",
                self.title(other)
            ));
        } else if leads && found.owner() == Device::Other {
            return Some(format!(
                "the keys of \"{title}\" are used, though its name is another device's. If they are right, \
                 write {name} = \"{title}\" under [vcr.keys]."
            ));
        }
        let rival = self.leaders(command).into_iter().find(|it| {
            let is_as_likely = matches!(
                (it.owner(), found.owner()),
                (Device::Vcr(_), _) | (_, Device::Other) | (Device::Unsaid, Device::Unsaid)
            );
            leads && is_as_likely && !it.sends_the_same_as(found) && !self.go_together(found, it)
        })?;
        Some(format!(
            "the remote's file has keys for more than one player, and those of \"{title}\" are used. For \
             another's, write a line such as {name} = \"{}\" under [vcr.keys].",
            self.title(rival)
        ))
    }

    /// The keys' names, for a message.
    pub fn names(&self) -> String {
        list(self.0.iter().map(|found| found.key.name))
    }
}

/// The less this is, the surer it is that two keys work one device.
fn distance(leader: &Found, found: &Found) -> (bool, bool) {
    let is_named_so = matches!(found.device(), Device::Vcr(_)) || found.device() == leader.device();
    (found.is_for_another_address_than(leader), !is_named_so)
}

fn code(word: &str) -> Option<u64> {
    u64::from_str_radix(word.strip_prefix("0x").or(word.strip_prefix("0X"))?, 16).ok()
}

fn list<'n>(names: impl Iterator<Item = &'n str>) -> String {
    let mut seen = std::collections::HashSet::new();
    let names: Vec<&str> = names.filter(|name| seen.insert(*name)).collect();
    match names.len().checked_sub(LISTED) {
        _ if names.is_empty() => "none".into(),
        Some(more @ 1..) => format!("`{}` and {more} more", names[..LISTED].join("`, `")),
        _ => format!("`{}`", names.join("`, `")),
    }
}
