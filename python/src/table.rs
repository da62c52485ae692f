//! Tables as Arrow's batches, which share the memory of NumPy's arrays or of an Arrow stream's.

use std::panic::AssertUnwindSafe;
use std::ptr::NonNull;
use std::sync::Arc;

use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::types::*;
use arrow_array::{
    ArrayRef, BooleanArray, DictionaryArray, PrimitiveArray, RecordBatch, RecordBatchReader,
    StringArray,
};
use arrow_buffer::{ArrowNativeType, Buffer, NullBuffer, ScalarBuffer};
use arrow_schema::SchemaRef;
use numpy::{Element, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::refused;

#[pyclass(frozen, module = "rastrum._native")]
#[derive(Clone)]
pub struct Table {
    pub schema: SchemaRef,
    pub batches: Vec<RecordBatch>,
}

/// As `Column` in `rastrum/_tables.py`.
#[derive(FromPyObject)]
struct Column<'py> {
    name: String,
    values: Bound<'py, PyAny>,
    valid: Option<PyReadonlyArray1<'py, bool>>,
    unit: Option<String>,
    names: Option<Vec<String>>,
}

#[pymethods]
impl Table {
    #[new]
    fn new(columns: Vec<Column<'_>>) -> PyResult<Self> {
        let arrays = columns.iter().map(|column| Ok((&column.name, column.array()?)));
        let batch =
            RecordBatch::try_from_iter(arrays.collect::<PyResult<Vec<_>>>()?).map_err(refused)?;
        Ok(Self { schema: batch.schema(), batches: vec![batch] })
    }

    /// It keeps only the `wanted` columns, if it has them all.
    #[staticmethod]
    fn from_stream(
        py: Python<'_>,
        capsule: &Bound<'_, PyCapsule>,
        wanted: Vec<String>,
    ) -> PyResult<Self> {
        let stream =
            capsule.pointer_checked(Some(c"arrow_array_stream"))?.cast::<FFI_ArrowArrayStream>();
        // SAFETY: a capsule of that name holds such a stream, which this moves out as the protocol asks.
        let stream = unsafe { FFI_ArrowArrayStream::from_raw(stream.as_ptr()) };
        let failed = |error| refused(format!("the table cannot be read: {error}"));
        // The producer may need the GIL on threads of its own.
        let mut reader = py.detach(|| RecordBatchStreamReader::try_new(stream)).map_err(failed)?;
        let all = reader.schema();
        let is_narrowed =
            !wanted.is_empty() && wanted.iter().all(|name| all.index_of(name).is_ok());
        let kept = (0..all.fields().len())
            .filter(|&at| !is_narrowed || wanted.contains(all.field(at).name()));
        let (kept, mut batches) = (Vec::from_iter(kept), Vec::new());
        while let Some(batch) = py.detach(|| reader.next()) {
            batches.push(batch.and_then(|batch| batch.project(&kept)).map_err(failed)?);
            py.check_signals()?;
        }
        Ok(Self { schema: all.project(&kept).map_err(failed)?.into(), batches })
    }
}

impl Column<'_> {
    fn array(&self) -> PyResult<ArrayRef> {
        macro_rules! first_of {
            ($convert:expr; $($type:ty),+) => {$(
                if let Some(array) = self.shared::<$type>()? {
                    return $convert(array);
                }
            )+};
        }
        macro_rules! plain {
            ($($type:ty),+) => { first_of!(|array| Ok(Arc::new(array) as _); $($type),+) };
        }
        match (&self.names, self.unit.as_deref()) {
            (Some(names), _) => {
                let names = Arc::new(StringArray::from_iter_values(names));
                first_of!(|codes| dictionary(codes, names); Int8Type, Int16Type, Int32Type, Int64Type);
            }
            (_, Some("s")) => plain!(TimestampSecondType),
            (_, Some("ms")) => plain!(TimestampMillisecondType),
            (_, Some("us")) => plain!(TimestampMicrosecondType),
            (_, Some(_)) => plain!(TimestampNanosecondType),
            _ => {
                plain!(Float64Type, Float32Type, Int64Type, Int32Type, Int16Type, Int8Type);
                plain!(UInt64Type, UInt32Type, UInt16Type, UInt8Type);
            }
        }
        let flags = self.values.extract::<PyReadonlyArray1<'_, bool>>()?;
        Ok(Arc::new(BooleanArray::new(flags.as_slice()?.into(), self.nulls()?)))
    }

    fn nulls(&self) -> PyResult<Option<NullBuffer>> {
        Ok(self.valid.as_ref().map(|valid| valid.as_slice().map(NullBuffer::from)).transpose()?)
    }

    /// The values where they lie, if they are of this type.
    fn shared<T: ArrowPrimitiveType<Native: Element>>(
        &self,
    ) -> PyResult<Option<PrimitiveArray<T>>> {
        let Ok(array) = self.values.extract::<PyReadonlyArray1<'_, T::Native>>() else {
            return Ok(None);
        };
        let (values, owner) =
            (array.as_slice()?, Arc::new(AssertUnwindSafe(self.values.clone().unbind())));
        // SAFETY: the buffer holds a reference to the array, so NumPy neither frees nor moves its memory.
        // As in NumPy's own functions, a thread that writes to it meanwhile only makes numbers wrong.
        // Not copying halves the time of a count.
        let buffer = unsafe {
            Buffer::from_custom_allocation(NonNull::from(values).cast(), size_of_val(values), owner)
        };
        let values = ScalarBuffer::new(buffer, 0, values.len());
        PrimitiveArray::try_new(values, self.nulls()?).map(Some).map_err(refused)
    }
}

fn dictionary<K: ArrowDictionaryKeyType<Native: Ord>>(
    codes: PrimitiveArray<K>,
    names: ArrayRef,
) -> PyResult<ArrayRef> {
    let zero = K::Native::default();
    let (least, most) = codes
        .values()
        .iter()
        .fold((zero, zero), |(least, most), &code| (least.min(code), most.max(code)));
    if least < zero || most.as_usize() >= names.len() {
        return Ok(Arc::new(DictionaryArray::try_new(codes, names).map_err(refused)?));
    }
    // SAFETY: every code is the place of a name. Arrow's own check of that adds an eighth to a count's time.
    Ok(Arc::new(unsafe { DictionaryArray::new_unchecked(codes, names) }))
}
