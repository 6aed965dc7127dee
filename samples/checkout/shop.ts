// Ordinary objects, arrays, Maps and Sets. Nothing here knows about transactions, or how to undo anything.

export interface Customer {
  readonly name: string;
  credit: number;
  readonly cart: { product: string; quantity: number }[];
  readonly orders: Order[];
  coupon?: number;
}

export interface Order {
  readonly number: number;
  readonly customer: Customer;
  readonly products: string[];
  price: number;
}

export class Shop {
  readonly shelves = new Map<string, { price: number; left: number }>();
  readonly toReorder = new Set<string>();
  readonly orders: Order[] = [];
  nextOrderNumber = 1;

  /** Can throw at two points, each after much has changed. */
  checkOut(customer: Customer): Order {
    const order: Order = { number: this.nextOrderNumber++, customer, products: [], price: 0 };
    this.orders.push(order);
    customer.orders.push(order);

    for (const { product, quantity } of customer.cart.splice(0)) {
      order.price += this.take(product, quantity);
      order.products.push(product);
    }

    order.price -= customer.coupon ?? 0;
    delete customer.coupon;

    customer.credit -= order.price;
    if (customer.credit < 0) throw new Error(`${customer.name} is $${-customer.credit} short`);
    return order;
  }

  /** Returns the price. */
  private take(product: string, quantity: number): number {
    const shelf = this.shelves.get(product);
    if (shelf === undefined || shelf.left < quantity) throw new Error(`there is not enough ${product}`);
    shelf.left -= quantity;
    if (shelf.left === 0) {
      this.shelves.delete(product);
      this.toReorder.add(product);
    }
    return shelf.price * quantity;
  }
}
