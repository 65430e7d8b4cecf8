/** Tables, as the storage module sees them. */
@NullMarked
package io.manyword.kinds.table;

import org.jspecify.annotations.NullMarked;
