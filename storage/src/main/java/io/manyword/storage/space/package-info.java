/** Gives the blocks of dropped objects back to the heap, once no client can write to them. */
@NullMarked
package io.manyword.storage.space;

import org.jspecify.annotations.NullMarked;
