/** The layouts and sizes that an object has had, and which changes to them are allowed. */
@NullMarked
package io.manyword.kinds.history;

import org.jspecify.annotations.NullMarked;
