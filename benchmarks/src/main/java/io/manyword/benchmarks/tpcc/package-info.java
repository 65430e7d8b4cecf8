/**
 * A workload derived from TPC-C, revision 5.11. It is not audited, and its figures are not comparable to published ones.
 *
 * <p>It departs from the specification in these ways. There are no keying or think times. One process stands for all
 * terminals of its warehouses, so a stock level is asked of a random district. A delivery runs at once, as one transaction.
 * Screens are filled but not formatted, and nothing is synced to disk.
 */
@NullMarked
package io.manyword.benchmarks.tpcc;

import org.jspecify.annotations.NullMarked;
