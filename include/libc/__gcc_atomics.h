/*
 * GCC lets C11's functions take plain objects, and its own builtins take _Atomic ones. Clang allows
 * neither, so each call gets the pointer type that clang wants.
 */
#ifndef _SNARL_LIBC_GCC_ATOMICS_H
#define _SNARL_LIBC_GCC_ATOMICS_H

#define __snarl_value_type(p) __typeof__((void)0, *(p))
#define __snarl_as_atomic(p) ((volatile _Atomic(__snarl_value_type(p)) *)(p))
#define __snarl_as_plain(p) ((volatile __snarl_value_type(p) *)(p))

#define __c11_atomic_init(p, ...) __c11_atomic_init(__snarl_as_atomic(p), __VA_ARGS__)
#define __c11_atomic_load(p, ...) __c11_atomic_load(__snarl_as_atomic(p), __VA_ARGS__)
#define __c11_atomic_store(p, ...) __c11_atomic_store(__snarl_as_atomic(p), __VA_ARGS__)
#define __c11_atomic_exchange(p, ...) __c11_atomic_exchange(__snarl_as_atomic(p), __VA_ARGS__)
#define __c11_atomic_compare_exchange_strong(p, ...) __c11_atomic_compare_exchange_strong(__snarl_as_atomic(p), __VA_ARGS__)
#define __c11_atomic_fetch_add(p, ...) __c11_atomic_fetch_add(__snarl_as_atomic(p), __VA_ARGS__)
#define __c11_atomic_fetch_sub(p, ...) __c11_atomic_fetch_sub(__snarl_as_atomic(p), __VA_ARGS__)
#define __c11_atomic_fetch_and(p, ...) __c11_atomic_fetch_and(__snarl_as_atomic(p), __VA_ARGS__)
#define __c11_atomic_fetch_or(p, ...) __c11_atomic_fetch_or(__snarl_as_atomic(p), __VA_ARGS__)
#define __c11_atomic_fetch_xor(p, ...) __c11_atomic_fetch_xor(__snarl_as_atomic(p), __VA_ARGS__)

#define __atomic_load(p, ...) __atomic_load(__snarl_as_plain(p), __VA_ARGS__)
#define __atomic_load_n(p, ...) __atomic_load_n(__snarl_as_plain(p), __VA_ARGS__)
#define __atomic_store(p, ...) __atomic_store(__snarl_as_plain(p), __VA_ARGS__)
#define __atomic_store_n(p, ...) __atomic_store_n(__snarl_as_plain(p), __VA_ARGS__)
#define __atomic_exchange(p, ...) __atomic_exchange(__snarl_as_plain(p), __VA_ARGS__)
#define __atomic_exchange_n(p, ...) __atomic_exchange_n(__snarl_as_plain(p), __VA_ARGS__)
#define __atomic_compare_exchange(p, ...) __atomic_compare_exchange(__snarl_as_plain(p), __VA_ARGS__)
#define __atomic_compare_exchange_n(p, ...) __atomic_compare_exchange_n(__snarl_as_plain(p), __VA_ARGS__)
#define __atomic_fetch_add(p, ...) __atomic_fetch_add(__snarl_as_plain(p), __VA_ARGS__)
#define __atomic_fetch_sub(p, ...) __atomic_fetch_sub(__snarl_as_plain(p), __VA_ARGS__)
#define __atomic_fetch_and(p, ...) __atomic_fetch_and(__snarl_as_plain(p), __VA_ARGS__)
#define __atomic_fetch_or(p, ...) __atomic_fetch_or(__snarl_as_plain(p), __VA_ARGS__)
#define __atomic_fetch_xor(p, ...) __atomic_fetch_xor(__snarl_as_plain(p), __VA_ARGS__)
#define __atomic_add_fetch(p, ...) __atomic_add_fetch(__snarl_as_plain(p), __VA_ARGS__)
#define __atomic_sub_fetch(p, ...) __atomic_sub_fetch(__snarl_as_plain(p), __VA_ARGS__)
#define __atomic_and_fetch(p, ...) __atomic_and_fetch(__snarl_as_plain(p), __VA_ARGS__)
#define __atomic_or_fetch(p, ...) __atomic_or_fetch(__snarl_as_plain(p), __VA_ARGS__)
#define __atomic_xor_fetch(p, ...) __atomic_xor_fetch(__snarl_as_plain(p), __VA_ARGS__)
#define __sync_fetch_and_add(p, ...) __sync_fetch_and_add(__snarl_as_plain(p), __VA_ARGS__)
#define __sync_fetch_and_sub(p, ...) __sync_fetch_and_sub(__snarl_as_plain(p), __VA_ARGS__)
#define __sync_fetch_and_and(p, ...) __sync_fetch_and_and(__snarl_as_plain(p), __VA_ARGS__)
#define __sync_fetch_and_or(p, ...) __sync_fetch_and_or(__snarl_as_plain(p), __VA_ARGS__)
#define __sync_fetch_and_xor(p, ...) __sync_fetch_and_xor(__snarl_as_plain(p), __VA_ARGS__)
#define __sync_add_and_fetch(p, ...) __sync_add_and_fetch(__snarl_as_plain(p), __VA_ARGS__)
#define __sync_sub_and_fetch(p, ...) __sync_sub_and_fetch(__snarl_as_plain(p), __VA_ARGS__)
#define __sync_and_and_fetch(p, ...) __sync_and_and_fetch(__snarl_as_plain(p), __VA_ARGS__)
#define __sync_or_and_fetch(p, ...) __sync_or_and_fetch(__snarl_as_plain(p), __VA_ARGS__)
#define __sync_xor_and_fetch(p, ...) __sync_xor_and_fetch(__snarl_as_plain(p), __VA_ARGS__)
#define __sync_bool_compare_and_swap(p, ...) __sync_bool_compare_and_swap(__snarl_as_plain(p), __VA_ARGS__)
#define __sync_val_compare_and_swap(p, ...) __sync_val_compare_and_swap(__snarl_as_plain(p), __VA_ARGS__)
#define __sync_lock_test_and_set(p, ...) __sync_lock_test_and_set(__snarl_as_plain(p), __VA_ARGS__)
#define __sync_lock_release(p, ...) __sync_lock_release(__snarl_as_plain(p), ##__VA_ARGS__)

#endif
