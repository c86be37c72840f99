// The shop's classes as they would be written without the package.

export class PlainOrder {
  constructor(row) {
    this.id = row.id;
    this.customerId = row.customerId;
    this.sku = row.sku;
    this.quantity = row.quantity;
    this.price = row.price;
    this.discount = row.discount;
    this.shipped = row.shipped;
    this.placedAt = row.placedAt;
  }

  get netPrice() {
    return this.price * (1 - (this.discount ?? 0));
  }

  get total() {
    return this.quantity * this.netPrice;
  }
}

/** Also remembers what was loaded, which `hydrate` does for `toUpdate(instance)`. */
export class TrackedOrder {
  #loaded;

  constructor(row) {
    this.id = row.id;
    this.customerId = row.customerId;
    this.sku = row.sku;
    this.quantity = row.quantity;
    this.price = row.price;
    this.discount = row.discount;
    this.shipped = row.shipped;
    this.placedAt = row.placedAt;
    this.#loaded = {
      id: row.id,
      customerId: row.customerId,
      sku: row.sku,
      quantity: row.quantity,
      price: row.price,
      discount: row.discount,
      shipped: row.shipped,
      placedAt: row.placedAt.getTime(),
    };
  }

  get loaded() {
    return this.#loaded;
  }
}

export class PlainEvent {
  constructor(row) {
    this.id = row.id;
    this.payload = row.payload;
  }
}
