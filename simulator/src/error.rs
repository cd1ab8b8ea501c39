//! The one error type of everything that runs on the machine.

/// The result of an operation on the machine.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// `D`, `B` or `M` describe no machine.
    Parameters,
    /// A lease would overdraw the memory budget.
    Budget,
    /// A stage held more heap than `M` allows.
    Heap,
    /// A disk is full or cannot be used.
    Disk,
    /// The input breaks a precondition of the algorithm.
    Input,
    /// The program broke a rule of the model, such as two blocks of one disk in one I/O.
    Misuse,
}

/// A failure, with a message for the user. It is one pointer wide, since every push and pull returns one.
#[derive(Debug, thiserror::Error)]
#[error("{}", .0.1)]
pub struct Error(Box<(ErrorKind, String)>);

impl Error {
    /// An error of the given kind.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new((kind, message.into())))
    }

    /// An error of kind [`ErrorKind::Input`].
    pub fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// An error of kind [`ErrorKind::Misuse`].
    pub fn misuse(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Misuse, message)
    }

    /// Why the operation failed.
    pub fn kind(&self) -> ErrorKind {
        self.0.0
    }
}
