// No workers and no shared memory: `atomic` also makes an edit of ordinary objects all or nothing.
import assert from "node:assert/strict";
import { inspect } from "node:util";
import { type Customer, Shop } from "./shop.js";

function openShop(credit: number): { shop: Shop; customer: Customer } {
  const shop = new Shop();
  shop.shelves.set("tea", { price: 4, left: 2 }).set("kettle", { price: 30, left: 5 });
  const cart = [
    { product: "tea", quantity: 2 },
    { product: "kettle", quantity: 1 },
  ];
  return { shop, customer: { name: "the customer", coupon: 5, credit, cart, orders: [] } };
}

function checkOutAtomically(shop: Shop, customer: Customer): void {
  atomic {
    shop.checkOut(customer);
  }
}

/** Prints what a checkout did, and returns whether it changed anything at all, the order of keys included. */
function attempt(title: string, credit: number, checkOut: (shop: Shop, customer: Customer) => void): boolean {
  const { shop, customer } = openShop(credit);
  const everything = (): string => inspect({ shop, customer }, { depth: null });
  const before = everything();

  console.log(title);
  try {
    checkOut(shop, customer);
    console.log("  succeeded");
  } catch (error) {
    console.log(`  failed: ${(error as Error).message}`);
  }

  const shelves = Array.from(shop.shelves, ([product, { left }]) => `${left} ${product}`).join(", ");
  const changed = everything() !== before;
  console.log(`  shop: ${shelves} on the shelves; orders: ${shop.orders.length}`);
  console.log(
    `  customer: credit ${customer.credit}, coupon ${customer.coupon ?? 0}, ${customer.cart.length} in the cart`,
  );
  console.log(changed ? "  the objects have changed\n" : "  every object is exactly as it was\n");
  return changed;
}

assert.ok(attempt("Too little credit, without atomic", 20, (shop, customer) => shop.checkOut(customer)));
assert.ok(!attempt("Too little credit, with atomic", 20, checkOutAtomically));
assert.ok(attempt("Enough credit, with atomic", 50, checkOutAtomically));
