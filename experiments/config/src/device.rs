//! Devices: the named ones, and files that describe one.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use pdmlab_formats::Text;
use pdmlab_formula::suggest;
use pdmlab_lab::NamedDevice;
use pdmlab_simulator::Device;
use toml::{Spanned, Value};

const VERSION: f64 = 1.0;
const KEYS: [&str; 4] = ["request_seconds", "seek_seconds", "bytes_per_second", "version"];
/// A longer file is no description of three numbers.
const MOST_BYTES: u64 = 1 << 16;

fn parse(name: &str, text: &str) -> Result<Device> {
    let place =
        |offset: usize| format!("{name}, line {}", 1 + text.bytes().take(offset).filter(|&b| b == b'\n').count());
    let entries: BTreeMap<String, Spanned<Value>> = toml::from_str(text)
        .map_err(|error| anyhow!("{}: {}", place(error.span().unwrap_or_default().start), error.message()))?;
    let number = |key: &str| {
        let Some(value) = entries.get(key) else { return Ok(None) };
        match value.get_ref() {
            Value::Integer(number) => Ok(Some(*number as f64)),
            Value::Float(number) => Ok(Some(*number)),
            _ => bail!("{}: `{key}` must be a number, without quotes or a unit", place(value.span().start)),
        }
    };
    // The version is read first, since a later format may have keys that this one refuses.
    let version = number("version")?.unwrap_or(VERSION);
    ensure!(
        version == VERSION,
        "{name} is a device file of version {version}, and this pdmlab reads version {VERSION}"
    );
    if let Some((key, value)) = entries.iter().find(|(key, _)| !KEYS.contains(&key.as_str())) {
        bail!("{}: {}", place(value.span().start), suggest::unknown("key", key, &KEYS));
    }
    let required = |key: &str| number(key)?.with_context(|| format!("{name} lacks the key `{key}`"));
    Device::new(required(KEYS[0])?, required(KEYS[1])?, required(KEYS[2])?).map_err(|cause| {
        let blamed = entries.iter().find(|(key, _)| cause.to_string().contains(*key));
        anyhow!("{}: {cause}", blamed.map_or(name.into(), |(_, value)| place(value.span().start)))
    })
}

/// The device of this name, or else the one in this file of `folder`.
pub fn find_device(name: &str, folder: &Path) -> Result<NamedDevice> {
    let (path, named) = (folder.join(name), Device::NAMED.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)));
    if let Some(&(name, device)) = named {
        return Ok(NamedDevice { name: name.into(), device });
    }
    let names = Device::NAMED.map(|(name, _)| name).join(", ");
    ensure!(path.exists(), "the device `{name}` is none of {names}, and there is no file {}", path.display());
    let mut text = String::new();
    let mut reader = Text::open(&path)?.into_reader().take(MOST_BYTES + 1);
    reader.read_to_string(&mut text).with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(text.len() as u64 <= MOST_BYTES, "{} is too long for a device file", path.display());
    Ok(NamedDevice { name: name.into(), device: parse(&path.display().to_string(), &text)? })
}

#[cfg(test)]
mod tests {
    use super::*;

    const GOOD: &str = "request_seconds = 1e-3\nseek_seconds = 0\nbytes_per_second = 1_000_000\n";

    #[test]
    fn a_bad_file_is_refused_with_its_line_and_cause() {
        assert_eq!(parse("d.toml", GOOD).unwrap(), Device::new(0.001, 0.0, 1e6).unwrap());
        for (old, new, message) in [
            ("seek_seconds", "seek_second", "line 2: unknown key `seek_second`"),
            ("= 0\n", "= \"8 ms\"\n", "line 2: `seek_seconds` must be a number"),
            ("= 0\n", "= -1\n", "line 2: `seek_seconds` is -1"),
            ("= 0\n", "= nan\n", "line 2: `seek_seconds` is NaN"),
            ("= 0\n", "= 0,5\n", "line 2: "),
            ("1_000_000", "0", "line 3: `bytes_per_second` is 0"),
            ("seek_seconds = 0\n", "", "lacks the key `seek_seconds`"),
            ("seek_seconds", "version = 2\nqueue", "of version 2"),
        ] {
            let error = parse("d.toml", &GOOD.replace(old, new)).unwrap_err().to_string();
            assert!(error.starts_with("d.toml") && error.contains(message), "{error}");
        }
    }
}
