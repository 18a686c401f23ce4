/* mypyc's integer routines, with a multiplication that survives a Ctrl-C.

Python runs signal handlers while it multiplies long numbers. mypyc takes any exception there for a
lack of memory, and aborts. So the exception is put off until Python code runs again. */

#include <Python.h>

static int raise_now(void *error)
{
    PyErr_SetObject((PyObject *)Py_TYPE(error), error);
    Py_DECREF(error);
    return -1;
}

static PyObject *multiply(PyObject *left, PyObject *right)
{
    PyObject *product, *kind, *error, *traceback;
    while (!(product = PyNumber_Multiply(left, right))) {
        if (PyErr_ExceptionMatches(PyExc_MemoryError) || PyErr_ExceptionMatches(PyExc_OverflowError))
            break;
        PyErr_Fetch(&kind, &error, &traceback);
        PyErr_NormalizeException(&kind, &error, &traceback);
        Py_DECREF(kind);
        Py_XDECREF(traceback);
        if (Py_AddPendingCall(raise_now, error) < 0)
            Py_DECREF(error);
    }
    return product;
}

#define PyNumber_Multiply multiply
#include "int_ops.c"
