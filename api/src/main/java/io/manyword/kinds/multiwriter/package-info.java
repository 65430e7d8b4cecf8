/** Multi-writer registers, as the storage module sees them. */
@NullMarked
package io.manyword.kinds.multiwriter;

import org.jspecify.annotations.NullMarked;
