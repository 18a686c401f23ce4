/* Starts a module of mypyc's library, which offers each one's initialiser in a capsule. */

#include <Python.h>

static PyObject *start(PyObject *self, PyObject *capsule)
{
    void *initialise = PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule));
    return initialise ? ((PyObject *(*)(void))initialise)() : NULL;
}

static PyMethodDef methods[] = {{"start", start, METH_O, NULL}, {NULL}};
static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "capsule", NULL, 0, methods};

PyMODINIT_FUNC PyInit_capsule(void)
{
    return PyModuleDef_Init(&definition);
}
