//! An index whose type the engine need not know, so that the day loop is compiled only once.

use crate::{
    Basket, Calendar, Cause, Error, Methodology, Opening, Profile, ReviewDates, Selection, View,
};

pub(super) struct AnyIndex<'a>(Box<dyn Copyable<'a> + 'a>);

trait Copyable<'a>: Methodology {
    fn copy(&self) -> AnyIndex<'a>;
}

impl<'a, M: Methodology + Clone + 'a> Copyable<'a> for M {
    fn copy(&self) -> AnyIndex<'a> {
        AnyIndex::new(self.clone())
    }
}

impl<'a> AnyIndex<'a> {
    pub(super) fn new(index: impl Methodology + Clone + 'a) -> Self {
        Self(Box::new(index))
    }
}

impl Clone for AnyIndex<'_> {
    fn clone(&self) -> Self {
        self.0.copy()
    }
}

#[deny(clippy::missing_trait_methods, reason = "a default would silently replace the index's own")]
impl Methodology for AnyIndex<'_> {
    fn profile(&self) -> Profile {
        self.0.profile()
    }

    fn schedule(&self, calendar: &Calendar, year: i32) -> Vec<ReviewDates> {
        self.0.schedule(calendar, year)
    }

    fn launch(&self, calendar: &Calendar) -> Option<ReviewDates> {
        self.0.launch(calendar)
    }

    fn review(
        &self,
        view: &View,
        dates: &ReviewDates,
        incumbents: &Basket,
    ) -> Result<Selection, Error> {
        self.0.review(view, dates, incumbents)
    }

    fn maintain(&mut self, day: &mut Opening) -> Result<(), Error> {
        self.0.maintain(day)
    }

    fn take_effect(
        &mut self,
        day: &mut Opening,
        dates: &ReviewDates,
        basket: Basket,
    ) -> Result<(), Error> {
        self.0.take_effect(day, dates, basket)
    }

    fn refill(&mut self, day: &mut Opening) -> Result<(), Error> {
        self.0.refill(day)
    }

    fn begin(&mut self, view: &View, members: &mut Basket) -> Result<(), Error> {
        self.0.begin(view, members)
    }

    fn section(&self, cause: Cause) -> &'static str {
        self.0.section(cause)
    }
}
