/** Clearing, altering and resizing objects while others use them, and how handles follow. */
@NullMarked
package io.manyword.kinds.shape;

import org.jspecify.annotations.NullMarked;
