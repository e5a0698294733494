//! A shop whose owner writes the pricing rules in min.
//!
//! The rules come from `rules.min`, or from the file given as the argument. They reach only what
//! the module `shop` offers, and a rule that fails or never ends changes nothing.

use std::cell::RefCell;
use std::error::Error;

use min_core::{Handle, HostType, Limits, Native, NativeModule, Quot, Result, Vm, invalid};

const SHIPPING: u32 = 495;

struct Line {
    product: &'static str,
    quantity: u32,
    price: u32,
}

#[derive(Clone, Default)]
struct Adjustments {
    discount: u32,
    notes: Vec<String>,
}

struct Order {
    lines: Vec<Line>,
    adjustments: RefCell<Adjustments>,
}

impl HostType for Order {
    const NAME: &'static str = "order";
}

impl Order {
    fn total(&self) -> u32 {
        self.lines.iter().map(|line| line.quantity * line.price).sum()
    }

    fn line(&self, product: &str) -> Option<&Line> {
        self.lines.iter().find(|line| line.product == product)
    }

    fn due(&self) -> u32 {
        self.total() + SHIPPING - self.adjustments.borrow().discount
    }
}

/// The rules that the script has declared, with their titles.
#[derive(Default)]
struct Rules(RefCell<Vec<(String, Quot)>>);

fn rule(vm: &mut Vm, title: String, code: Quot) {
    vm.state_or_default::<Rules>().0.borrow_mut().push((title, code));
}

fn quantity(order: Handle<Order>, product: &str) -> u32 {
    order.line(product).map_or(0, |line| line.quantity)
}

fn cost(order: Handle<Order>, product: &str) -> u32 {
    order.line(product).map_or(0, |line| line.quantity * line.price)
}

fn discount(order: Handle<Order>, cents: u32) -> Result<()> {
    if cents > order.due() {
        return Err(invalid!("A discount of {cents} is more than the {} due", order.due()));
    }
    order.adjustments.borrow_mut().discount += cents;
    Ok(())
}

fn note(order: Handle<Order>, text: String) {
    order.adjustments.borrow_mut().notes.push(text);
}

fn shop() -> NativeModule {
    let total = |order: Handle<Order>| order.total();
    NativeModule::new("shop")
        .doc("Orders, and the rules that price them.")
        .symbol("rule", Native::new(rule).doc("Declares a rule: its title and its code."))
        .symbol("total", Native::new(total).doc("The price of the goods, before discounts."))
        .symbol("quantity", Native::new(quantity).doc("How many of a product are ordered."))
        .symbol("cost", Native::new(cost).doc("The price of all of one product."))
        .symbol("discount", Native::new(discount).doc("Takes cents off the amount due."))
        .symbol("note", Native::new(note).doc("Leaves a note for the staff."))
}

struct Checkout {
    vm: Vm,
    rules: Vec<(String, Quot)>,
}

impl Checkout {
    fn new(script: &str) -> Result<Checkout> {
        let mut limits = Limits::with_heap(16 << 20);
        limits.steps = 100_000;
        let mut vm = Vm::builder().limits(limits).build();
        vm.register_module(shop())?;
        vm.eval(script)?;
        let rules = vm.state_or_default::<Rules>().0.take();
        Ok(Checkout { vm, rules })
    }

    /// The amount due, and the notes for the staff.
    fn price(&mut self, lines: Vec<Line>) -> (u32, Vec<String>) {
        let order = Handle::new(Order { lines, adjustments: RefCell::default() });
        for (title, code) in &self.rules {
            let mut before = order.adjustments.borrow().clone();
            if let Err(error) = self.vm.call_quot::<()>(code, order.clone()) {
                before.notes.push(format!("Skipped '{title}': {}", error.message()));
                order.adjustments.replace(before);
            }
        }
        (order.due(), order.adjustments.take().notes)
    }
}

fn basket(tea: u32, kettles: u32) -> Vec<Line> {
    vec![
        Line { product: "tea", quantity: tea, price: 600 },
        Line { product: "kettle", quantity: kettles, price: 4500 },
    ]
}

fn main() -> std::result::Result<(), Box<dyn Error>> {
    let script = match std::env::args_os().nth(1) {
        Some(path) => std::fs::read_to_string(path)?,
        None => include_str!("rules.min").into(),
    };
    let mut checkout = Checkout::new(&script)?;
    for (tea, kettles) in [(1, 0), (3, 1), (0, 30)] {
        let (due, notes) = checkout.price(basket(tea, kettles));
        println!("tea: {tea}, kettles: {kettles}, due: {}.{:02}", due / 100, due % 100);
        notes.iter().for_each(|note| println!("  {note}"));
    }
    Ok(())
}

#[test]
fn the_rules_price_orders() {
    let mut checkout = Checkout::new(include_str!("rules.min")).unwrap();
    assert_eq!(checkout.price(basket(1, 0)), (1095, vec![]));
    assert_eq!(checkout.price(basket(3, 1)), (6120, vec![]));
    assert_eq!(checkout.price(basket(0, 30)), (135_000, vec!["Confirm by phone".into()]));
}

#[test]
fn a_bad_rule_changes_nothing() {
    let script = r#"'shop import
        "endless" (100 discount (true) () while) rule
        "lavish" (9999 discount) rule
        "fine" (5 discount) rule"#;
    let (due, notes) = Checkout::new(script).unwrap().price(basket(1, 0));
    assert_eq!(due, 1090);
    assert_eq!(notes[0], "Skipped 'endless': The step limit is reached");
    assert_eq!(notes[1], "Skipped 'lavish': A discount of 9999 is more than the 1095 due");
}
