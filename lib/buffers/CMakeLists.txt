shadelab_module(buffers USES core scene language technique shadergen culling)
