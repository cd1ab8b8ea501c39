//! Pipelines: a [`Source`] is pulled from and a [`Sink`] is pushed to. Records that pass between them cost no I/O.

use crate::{Error, Machine, Record, Result, Stream, Writer};

/// Takes records one at a time.
pub trait Sink<T> {
    /// Adds a record.
    fn push(&mut self, record: T) -> Result<()>;

    /// Adds records that lie side by side as bytes, just as if each were pushed. Some sinks copy them all at once.
    #[doc(hidden)]
    fn push_packed(&mut self, records: &[u8]) -> Result<()>
    where
        T: Record,
    {
        records.chunks_exact(size_of::<T>()).try_for_each(|record| self.push(bytemuck::pod_read_unaligned(record)))
    }
}

impl<T, S: Sink<T> + ?Sized> Sink<T> for &mut S {
    #[inline]
    fn push(&mut self, record: T) -> Result<()> {
        (**self).push(record)
    }
}

/// Gives records one at a time: an iterator whose steps can fail.
pub trait Source {
    /// The record it gives.
    type Item;

    /// The next record; `None` at the end and from then on.
    fn pull(&mut self) -> Result<Option<Self::Item>>;

    /// The next record, where the caller knows that there is one.
    #[inline]
    fn expect_next(&mut self) -> Result<Self::Item> {
        self.pull()?.ok_or_else(ended_early)
    }

    /// Transforms each record.
    fn map<U>(mut self, mut transform: impl FnMut(Self::Item) -> U) -> impl Source<Item = U>
    where
        Self: Sized,
    {
        from_fn(move || Ok(self.pull()?.map(&mut transform)))
    }

    /// Transforms each record, and drops those that give `None`.
    fn filter_map<U>(mut self, mut transform: impl FnMut(Self::Item) -> Option<U>) -> impl Source<Item = U>
    where
        Self: Sized,
    {
        from_fn(move || {
            while let Some(record) = self.pull()? {
                if let Some(kept) = transform(record) {
                    return Ok(Some(kept));
                }
            }
            Ok(None)
        })
    }

    /// Replaces each record by several, or none.
    fn flat_map<I: IntoIterator>(mut self, mut expand: impl FnMut(Self::Item) -> I) -> impl Source<Item = I::Item>
    where
        Self: Sized,
    {
        let mut current: Option<I::IntoIter> = None;
        from_fn(move || {
            loop {
                if let Some(record) = current.as_mut().and_then(Iterator::next) {
                    return Ok(Some(record));
                }
                let Some(record) = self.pull()? else { return Ok(None) };
                current = Some(expand(record).into_iter());
            }
        })
    }

    /// Keeps the records that pass `test`.
    fn filter(self, mut test: impl FnMut(&Self::Item) -> bool) -> impl Source<Item = Self::Item>
    where
        Self: Sized,
    {
        self.filter_map(move |record| test(&record).then_some(record))
    }

    /// Pairs each record with its position, from 0. For at most 2^32 records, such as one for each vertex.
    fn numbered(self) -> impl Source<Item = (u32, Self::Item)>
    where
        Self: Sized,
    {
        let mut last = u32::MAX;
        self.map(move |record| {
            last = last.wrapping_add(1);
            (last, record)
        })
    }

    /// Its records, and then those of `later`.
    fn chain(mut self, mut later: impl Source<Item = Self::Item>) -> impl Source<Item = Self::Item>
    where
        Self: Sized,
    {
        from_fn(move || self.pull()?.map_or_else(|| later.pull(), |record| Ok(Some(record))))
    }

    /// Pairs each record with the next of `other`, which must not end first.
    fn zip<S: Source>(mut self, mut other: S) -> impl Source<Item = (Self::Item, S::Item)>
    where
        Self: Sized,
    {
        from_fn(move || self.pull()?.map(|record| Ok((record, other.expect_next()?))).transpose())
    }

    /// Transforms each record by a step that can fail, such as one that reads another stream.
    fn try_map<U>(mut self, mut transform: impl FnMut(Self::Item) -> Result<U>) -> impl Source<Item = U>
    where
        Self: Sized,
    {
        from_fn(move || self.pull()?.map(&mut transform).transpose())
    }

    /// Allows a look at the next record.
    fn peekable(self) -> Peekable<Self>
    where
        Self: Sized,
    {
        Peekable { source: self, ahead: None }
    }

    /// Calls `visit` with every record.
    #[inline]
    fn for_each(mut self, mut visit: impl FnMut(Self::Item) -> Result<()>) -> Result<()>
    where
        Self: Sized,
    {
        while let Some(record) = self.pull()? {
            visit(record)?;
        }
        Ok(())
    }

    /// Combines all records into one value.
    #[inline]
    fn fold<A>(mut self, mut total: A, mut add: impl FnMut(A, Self::Item) -> A) -> Result<A>
    where
        Self: Sized,
    {
        while let Some(record) = self.pull()? {
            total = add(total, record);
        }
        Ok(total)
    }

    /// Pushes every record to `sink`.
    fn feed(self, sink: &mut impl Sink<Self::Item>) -> Result<()>
    where
        Self: Sized,
    {
        self.for_each(|record| sink.push(record))
    }

    /// Writes all records to a new stream.
    #[inline(never)]
    fn store(self, machine: &Machine) -> Result<Stream<Self::Item>>
    where
        Self: Sized,
        Self::Item: Record,
    {
        let mut writer = Writer::new(machine)?;
        self.feed(&mut writer)?;
        writer.finish()
    }

    /// Collects all records in memory, outside the budget: for checkers, tests, and data already leased for.
    fn into_vec(self) -> Result<Vec<Self::Item>>
    where
        Self: Sized,
    {
        self.fold(Vec::new(), |mut records, record| {
            records.push(record);
            records
        })
    }
}

#[cold]
fn ended_early() -> Error {
    Error::input("a stream ends before its last record")
}

impl<S: Source + ?Sized> Source for &mut S {
    type Item = S::Item;

    #[inline]
    fn pull(&mut self) -> Result<Option<S::Item>> {
        (**self).pull()
    }
}

impl<S: Source + ?Sized> Source for Box<S> {
    type Item = S::Item;

    #[inline]
    fn pull(&mut self) -> Result<Option<S::Item>> {
        (**self).pull()
    }
}

/// A source of any type.
pub type Boxed<'a, T> = Box<dyn Source<Item = T> + 'a>;

/// The source whose `pull` calls a closure.
pub fn from_fn<T>(pull: impl FnMut() -> Result<Option<T>>) -> impl Source<Item = T> {
    struct FromFn<F>(F);
    impl<T, F: FnMut() -> Result<Option<T>>> Source for FromFn<F> {
        type Item = T;

        #[inline]
        fn pull(&mut self) -> Result<Option<T>> {
            (self.0)()
        }
    }
    FromFn(pull)
}

/// The source that gives the items of an iterator.
pub fn iter<T>(records: impl IntoIterator<Item = T>) -> impl Source<Item = T> {
    let mut records = records.into_iter().fuse();
    from_fn(move || Ok(records.next()))
}

/// A source with one record of lookahead. See [`Source::peekable`].
pub struct Peekable<S: Source> {
    source: S,
    ahead: Option<S::Item>,
}

impl<S: Source<Item: Copy>> Peekable<S> {
    /// The next record, which stays in the source.
    #[inline]
    pub fn peek(&mut self) -> Result<Option<S::Item>> {
        if self.ahead.is_none() {
            self.ahead = self.source.pull()?;
        }
        Ok(self.ahead)
    }

    /// The next record if it passes `test`; otherwise it stays in the source.
    #[inline]
    pub fn pull_if(&mut self, test: impl FnOnce(&S::Item) -> bool) -> Result<Option<S::Item>> {
        Ok(if self.peek()?.is_some_and(|record| test(&record)) { self.ahead.take() } else { None })
    }
}

impl<S: Source> Source for Peekable<S> {
    type Item = S::Item;

    #[inline]
    fn pull(&mut self) -> Result<Option<S::Item>> {
        match self.ahead.take() {
            None => self.source.pull(),
            ahead => Ok(ahead),
        }
    }
}
