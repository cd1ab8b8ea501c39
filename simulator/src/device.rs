//! From counts to seconds.

use crate::{Error, ErrorKind, Result};

/// How long each of a machine's disks takes for a transfer.
///
/// ```
/// use pdmlab_simulator::Device;
///
/// let device = Device::new(0.001, 0.01, 1e6)?;
/// // Of 100 I/Os with blocks of 1000 bytes, 30 seek.
/// assert!((device.seconds(100, 30, 1000) - 0.5).abs() < 1e-12);
/// # Ok::<(), pdmlab_simulator::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Device {
    /// What every transfer takes, however small.
    pub request_seconds: f64,
    /// What it takes more if it seeks.
    pub seek_seconds: f64,
    /// The rate at which its bytes then move.
    pub bytes_per_second: f64,
}

impl Device {
    /// A hard disk, a SATA SSD and an NVMe SSD. `docs/devices.md` has the sources of the figures.
    pub const NAMED: [(&str, Self); 3] = [
        ("hdd", Self { request_seconds: 17e-6, seek_seconds: 11.56e-3, bytes_per_second: 175e6 }),
        ("ssd", Self { request_seconds: 17e-6, seek_seconds: 75e-6, bytes_per_second: 540e6 }),
        ("nvme", Self { request_seconds: 15e-6, seek_seconds: 36e-6, bytes_per_second: 3500e6 }),
    ];

    /// The times must be finite and not negative, and the rate at least 1.
    pub fn new(request_seconds: f64, seek_seconds: f64, bytes_per_second: f64) -> Result<Self> {
        let limits = [
            ("request_seconds", request_seconds, 0.0),
            ("seek_seconds", seek_seconds, 0.0),
            ("bytes_per_second", bytes_per_second, 1.0),
        ];
        match limits.iter().find(|(_, value, least)| !(*least..1e100).contains(value)) {
            Some((name, value, least)) => Err(Error::new(
                ErrorKind::Parameters,
                format!("`{name}` is {value}; it must be finite, and at least {least}"),
            )),
            None => Ok(Self { request_seconds, seek_seconds, bytes_per_second }),
        }
    }

    /// The time of `ios` I/Os, in `seeking_ios` of which a disk seeks. An I/O lasts as long as its slowest disk.
    pub fn seconds(self, ios: u64, seeking_ios: u64, block_bytes: usize) -> f64 {
        let in_sequence = self.request_seconds + block_bytes as f64 / self.bytes_per_second;
        ios as f64 * in_sequence + seeking_ios as f64 * self.seek_seconds
    }
}
