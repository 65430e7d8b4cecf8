/** The way from a public handle to its machinery, for Manyword's own modules above this one. */
@NullMarked
package io.manyword.internal;

import org.jspecify.annotations.NullMarked;
