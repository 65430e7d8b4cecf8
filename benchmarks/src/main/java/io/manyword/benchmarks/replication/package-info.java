/** Three nodes on this machine, beside three bare Ratis servers with the same settings. */
@NullMarked
package io.manyword.benchmarks.replication;

import org.jspecify.annotations.NullMarked;
