/** Values of 50 bytes to 200 KB, half read and half written. */
@NullMarked
package io.manyword.benchmarks.values;

import org.jspecify.annotations.NullMarked;
