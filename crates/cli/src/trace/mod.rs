//! `--trace`: a decode's events, recorded in bounded space and written as a page that replays them.

mod page;
mod recording;
mod timeline;
mod tracer;

pub(crate) use page::Page;
pub(crate) use recording::Recording;
pub(crate) use tracer::Tracer;
