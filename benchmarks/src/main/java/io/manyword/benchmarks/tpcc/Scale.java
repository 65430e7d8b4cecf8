package io.manyword.benchmarks.tpcc;

/**
 * The size of a new database. All numbering starts at 1.
 *
 * @param customers in each district, which also starts with one order for each
 */
public record Scale(int warehouses, int items, int customers) {
    static final int DISTRICTS = 10;

    /** The specification's size. */
    public static Scale standard(int warehouses) {
        return new Scale(warehouses, 100_000, 3_000);
    }

    int lastNames() {
        return customers / 3;
    }

    /** How many of a district's first orders have been delivered. */
    int delivered() {
        return customers * 7 / 10;
    }
}
