//! The images behind a document's textures.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use super::buffers::Buffers;
use super::document::{Whole, item, under};
use crate::error::{Error, Result};
use crate::formats::mesh::Context;
use crate::formats::mesh::scanner::quoted;
use crate::formats::texture::Texels;
use crate::picture::Image;

/// Decodes the `wanted` images, which are in range. One that is missing or damaged is left out,
/// with a warning, and only a limit is an error.
pub(super) fn decode(
    buffers: &Buffers,
    wanted: &BTreeSet<usize>,
    context: &mut Context,
) -> Result<HashMap<usize, Arc<Image>>> {
    // Several entries may name the same bytes.
    let mut sources = BTreeMap::<_, Vec<usize>>::new();
    for &index in wanted {
        let image = item(&buffers.document.images, Whole(index), "image")?;
        let source = (image.buffer_view.map(|view| view.0), image.uri.as_deref());
        sources.entry(source).or_default().push(index);
    }
    let (mut files, mut owners) = (Vec::new(), Vec::new());
    for (source, indices) in sources {
        let bytes = under(format_args!("images[{}]", indices[0]), || match source {
            (Some(view), _) => Ok(Cow::from(buffers.view(Whole(view))?.0)),
            (None, Some(uri)) => {
                let (bytes, path) = buffers.fetch(uri, u64::MAX)?;
                context.files.extend(path);
                Ok(bytes.into())
            }
            (None, None) => Err(Error::input("the image has no `uri` and no `bufferView`")),
        });
        match bytes {
            Ok(bytes) => {
                files.push(bytes);
                owners.push((source.1, indices));
            }
            Err(error) if error.limit().is_some() => return Err(error),
            Err(error) => context.warn(format_args!("{error}; the texture is left out")),
        }
    }
    let (decoded, mut images) =
        (Texels::default().decode_all(&files, &buffers.limits)?, HashMap::new());
    for (image, (uri, indices)) in decoded.into_iter().zip(owners) {
        match image.map(Arc::new) {
            Ok(image) => images.extend(indices.iter().map(|&index| (index, Arc::clone(&image)))),
            Err(error) => {
                let file = uri.filter(|uri| !uri.starts_with("data:"));
                let file = file.map_or(String::new(), |it| quoted(it.as_bytes()) + ": ");
                let index = indices[0];
                context
                    .warn(format_args!("images[{index}]: {file}{error}; the texture is left out"));
            }
        }
    }
    Ok(images)
}
