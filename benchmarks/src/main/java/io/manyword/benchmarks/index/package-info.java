/** Ordered indexes: an order book, range scans, and inserts and removals. */
@NullMarked
package io.manyword.benchmarks.index;

import org.jspecify.annotations.NullMarked;
