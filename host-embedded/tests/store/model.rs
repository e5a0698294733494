//! Changes, made both to a store and to a list that says what the store should hold.

use embedded_storage::nor_flash::NorFlash;
use min_core::host::Store;
use min_core::{Result, Str, Vm};
use min_embedded::FlashStore;

use crate::flash::Random;

pub const FULL: &str = "The flash for symbols is full";

/// Names and their values, which are strings, in the order of first saving.
pub type Model = Vec<(Vec<u8>, Vec<u8>)>;

thread_local!(static VM: Vm = Vm::builder().build());

/// A store in the whole chip.
pub fn store<F: NorFlash + Clone>(flash: &F) -> FlashStore<F> {
    FlashStore::new(flash.clone(), 0..flash.capacity() as u32)
}

pub fn contents(flash: &(impl NorFlash + Clone)) -> Result<Model> {
    VM.with(|vm| {
        let (mut store, mut model) = (store(flash), Model::new());
        store.names(vm, &mut |name| {
            model.push((name.to_vec(), Vec::new()));
            Ok(())
        })?;
        for (name, text) in &mut model {
            let value = store.load(vm, &name.clone().into())?.expect("a listed name loads");
            *text = value.as_str().expect("a string").to_vec();
        }
        Ok(model)
    })
}

#[derive(Clone, Debug)]
pub struct Change {
    name: Vec<u8>,
    value: Option<Vec<u8>>,
}

pub fn save(name: &str, value: impl AsRef<[u8]>) -> Change {
    Change { name: name.into(), value: Some(value.as_ref().to_vec()) }
}

pub fn remove(name: &str) -> Change {
    Change { name: name.into(), value: None }
}

impl Change {
    /// Its value may look like erased flash.
    pub fn random(random: &mut Random, longest: usize) -> Change {
        let name = ["", "a", "ab", "b", "boot", "größe", "a-name-that-is-longer-than-any-word"];
        let (name, length) = (name[random.below(name.len())], random.below(longest));
        match random.below(4) {
            0 => remove(name),
            1 => save(name, vec![0xFF; length]),
            _ => save(name, (0..length).map(|_| random.byte()).collect::<Vec<_>>()),
        }
    }

    /// Gives what `remove` answered.
    pub fn make(&self, flash: &(impl NorFlash + Clone)) -> Result<Option<bool>> {
        let name = Str::from(self.name.clone());
        VM.with(|vm| match self.value.clone() {
            Some(value) => store(flash).save(vm, &name, &Str::from(value).into()).map(|()| None),
            None => store(flash).remove(vm, &name).map(Some),
        })
    }

    pub fn applied_to(&self, model: &Model) -> Model {
        let mut model = model.clone();
        match (model.iter().position(|(name, _)| *name == self.name), self.value.clone()) {
            (Some(at), Some(value)) => model[at].1 = value,
            (Some(at), None) => drop(model.remove(at)),
            (None, Some(value)) => model.push((self.name.clone(), value)),
            (None, None) => {}
        }
        model
    }

    /// Makes the change to both. It must succeed exactly if the result fits, as documented.
    pub fn check<F: NorFlash + Clone>(&self, flash: &F, model: &mut Model) {
        let next = self.applied_to(model);
        let sizes = next.iter().map(|(name, value)| {
            let packed = value.len() + 2 + value.len().max(1).ilog2() as usize / 7;
            12 + name.len() + packed
        });
        let size: usize = sizes.chain([16]).map(|size| size.next_multiple_of(F::WRITE_SIZE)).sum();
        let outcome = self.make(flash).map_err(|error| error.message().into_owned());
        if size <= flash.capacity() / F::ERASE_SIZE / 2 * F::ERASE_SIZE {
            assert_eq!(outcome, Ok(self.value.is_none().then_some(next != *model)), "{self:?}");
            *model = next;
        } else {
            assert_eq!(outcome, Err(FULL.into()), "{self:?}");
        }
        assert_eq!(contents(flash).unwrap(), *model, "after {self:?}");
    }
}
